"""Graphs from and to other libraries. The `Graph.from_*` methods and `to_networkx` are the public face."""
