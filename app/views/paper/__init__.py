"""The Paper view: the figures of the paper, from the atlas and the visitor’s runs."""
