values: spread_bp
tenor: 5Y
ignore: [RF]
