"""Replaces PyInstaller's hook, which imports the whole of pyqtgraph to find forms that plain imports now reach."""

from PyInstaller.utils.hooks import collect_data_files

datas = collect_data_files("pyqtgraph", includes=["icons/*.*", "colors/maps/*"])
