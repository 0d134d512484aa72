"""BEE share schemes: shares bought with debt that their dividends pay down (West 12)."""
