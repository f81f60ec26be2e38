"""SQLAlchemy tables and queries. The mathematics never imports this package."""
