"""normbench turns historical and clinical spelling into standard spelling.

The names in `__all__`, listed in `__init__.pyi`, are the public API. Everything else may change
between releases.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
