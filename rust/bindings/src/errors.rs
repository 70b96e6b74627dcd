//! The one place where the core's errors become Python's.

use ftdiam::Error;
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(ftdiam.errors, FtdiamError);
import_exception!(ftdiam.errors, GraphError);
import_exception!(ftdiam.errors, LengthError);
import_exception!(ftdiam.errors, FormatError);
import_exception!(ftdiam.errors, QueryError);
import_exception!(ftdiam.errors, ResourceError);
import_exception!(ftdiam.errors, DSOError);

pub fn to_python(error: Error) -> PyErr {
    match error {
        Error::Graph(message) => GraphError::new_err(message),
        Error::Length { edge, length } => LengthError::new_err((edge.0, length)),
        Error::Format { line, cause } => FormatError::new_err((cause, None::<&str>, line)),
        Error::Query(message) => QueryError::new_err(message),
        Error::Resource(message) => ResourceError::new_err(message),
        Error::Dso(message) => DSOError::new_err(message),
        Error::Io(error) => error.into(),
        Error::Interrupted => PyKeyboardInterrupt::new_err(()),
        Error::External(error) => match error.downcast::<PyErr>() {
            Ok(error) => *error,
            Err(error) => FtdiamError::new_err(error.to_string()),
        },
        other => FtdiamError::new_err(other.to_string()),
    }
}

/// Carries a Python exception through the core; [`to_python`] unwraps it unchanged.
pub fn from_python(error: PyErr) -> Error {
    Error::External(Box::new(error))
}
