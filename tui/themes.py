"""The app's own themes. Each also says what the named colors of reports and plots look like."""

from __future__ import annotations

from dataclasses import replace

from rich.terminal_theme import TerminalTheme
from textual.app import App
from textual.color import Color
from textual.theme import BUILTIN_THEMES, Theme

DARK = Theme(
    name="cgcolor-dark",
    dark=True,
    primary="#7aa9f7",
    secondary="#6fd3e0",
    accent="#c3a1f7",
    success="#8fd68a",
    warning="#ecc273",
    error="#f7808e",
    foreground="#d5dbea",
    background="#12151d",
    surface="#191d28",
    panel="#262c3c",
    variables={
        "border-blurred": "#414a63",
        "text-muted": "#8e97b0",
        "block-cursor-background": "#7aa9f7",
        "block-cursor-foreground": "#12151d",
        "footer-key-foreground": "#7aa9f7",
    },
)
LIGHT = Theme(
    name="cgcolor-light",
    dark=False,
    primary="#2458c5",
    secondary="#087285",
    accent="#7a3dc0",
    success="#1d7535",
    warning="#955c00",
    error="#c0263c",
    foreground="#232838",
    background="#fbfaf7",
    surface="#f1f0ec",
    panel="#e0e2e8",
    variables={
        "border-blurred": "#aab0c0",
        "text-muted": "#5d657c",
        "block-cursor-background": "#2458c5",
        "block-cursor-foreground": "#ffffff",
        "footer-key-foreground": "#2458c5",
    },
)
# The terminal's own colors, on its own background, whether that is dark or light.
_ANSI = BUILTIN_THEMES["ansi-dark"]
PLAIN = replace(
    _ANSI,
    name="cgcolor-plain",
    primary="ansi_cyan",
    variables=_ANSI.variables | {"border-blurred": "ansi_default", "text-muted": "ansi_default"},
)


def named_colors(theme: Theme) -> TerminalTheme:
    """Black, red, green, yellow, blue, magenta, cyan and white, as `theme` has them."""
    back, fore, *colors = (
        Color.parse(color or "gray").rgb
        for color in (
            *(theme.background, theme.foreground, theme.error, theme.success),
            *(theme.warning, theme.primary, theme.accent, theme.secondary),
        )
    )
    return TerminalTheme(back, fore, [back, *colors, fore])


def install(app: App[None], wanted: str) -> None:
    """Where colors are few or unwanted, the terminal's own are the ones that stay readable."""
    for theme in (DARK, LIGHT, PLAIN):
        app.register_theme(theme)
    app.ansi_theme_dark, app.ansi_theme_light = named_colors(DARK), named_colors(LIGHT)
    if app.no_color or app.console.color_system == "standard":
        wanted = PLAIN.name
    app.theme = app.available_themes.get(wanted, DARK).name


def opposite(theme: Theme) -> str:
    return (LIGHT if theme.dark and not theme.ansi else DARK).name
