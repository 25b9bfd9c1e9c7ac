"""The themes as styles for other programs: QML and a project for QGIS, and SLD."""
