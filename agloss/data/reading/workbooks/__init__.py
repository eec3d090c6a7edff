"""Files of sheets: xlsx, xlsb, xls and ods, and the web pages that are saved under those names."""
