"""What the engine and the search share: array types, fault codes and a root finder."""
