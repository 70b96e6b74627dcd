"""What `save` and pickle write. `_loading.py` reads it, above the classes that it makes."""
