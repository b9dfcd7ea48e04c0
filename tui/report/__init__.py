"""Rich renderables and files made from runs, for the screens and the commands alike.

Nothing here imports Textual. Import from the modules: `verdict` (words), `summary` and `log`
(tables), `sparkline`, `plot` and `curves` (figures), `saving` (files), `text` (numbers, ASCII).
"""
