"""The one style, and the panels that figures are put together from."""
