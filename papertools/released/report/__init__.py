"""The report's helpers at commit 2dc8693, for those who built on them. Nothing here is used."""
