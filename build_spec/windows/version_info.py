"""What Explorer and the Task Manager show of a launcher."""

from typing import Any

from PyInstaller.utils.win32 import versioninfo

from ..product import COPYRIGHT, NUMBERS, PUBLISHER, VERSION

_ENGLISH, _UNICODE = 0x0409, 0x04B0


def version_info(launcher: str) -> Any:
    facts = {
        "CompanyName": PUBLISHER,
        "FileDescription": "Lundberg",
        "FileVersion": VERSION,
        "LegalCopyright": COPYRIGHT,
        "OriginalFilename": f"{launcher}.exe",
        "ProductName": "Lundberg",
        "ProductVersion": VERSION,
    }
    strings = [versioninfo.StringStruct(*fact) for fact in facts.items()]
    return versioninfo.VSVersionInfo(
        ffi=versioninfo.FixedFileInfo(filevers=NUMBERS, prodvers=NUMBERS),
        kids=[
            versioninfo.StringFileInfo([versioninfo.StringTable(f"{_ENGLISH:04X}{_UNICODE:04X}", strings)]),
            versioninfo.VarFileInfo([versioninfo.VarStruct("Translation", [_ENGLISH, _UNICODE])]),
        ],
    )
