from .._source import Source as Source
from .._source import content_of as content_of
from .._source import errors_in as errors_in
from .._source import name_of as name_of
from .._source import recoded as recoded
