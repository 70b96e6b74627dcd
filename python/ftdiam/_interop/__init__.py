"""Graphs from and to other libraries. The methods `Graph.from_*` and `Graph.to_*` are the public face."""
