"""Saving, loading and pickling. `ftdiam.load` and the `save` methods are the public face."""
