"""Finite-state machinery: character alignment, the transducer, its decoders and trie search."""
