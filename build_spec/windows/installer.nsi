; The per-user installer. installer.py defines VERSION, NUMBERS, PUBLISHER, ICON, BUNDLE, KILOBYTES, REMOVALS
; and OUTPUT, and SIGN when there is a signing command.

Unicode true
!ifdef NSIS_WIN32_MAKENSIS
  ; NSIS for Windows comes with 32-bit stubs only.
  Target x86-unicode
!else
  Target amd64-unicode
!endif
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
; Wide enough to see that the two launchers are nearly the same file.
SetCompressorDictSize 32

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Lundberg"
!define EXTENSION_KEY "Software\Classes\.lundberg"
!define FILE_TYPE "Lundberg.Project"
!define WINDOW "$INSTDIR\lundbergw.exe"
!define EXIT_IN_USE 3
!define EXIT_UNSUPPORTED 4
!define EXIT_NOT_WRITTEN 5
!define EXIT_NOT_REMOVED 6
; Windows 10, version 1809: the oldest that Qt runs on.
!define OLDEST_BUILD 17763

Name "Lundberg"
OutFile "${OUTPUT}"
BrandingText "Lundberg ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\Lundberg"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" "InstallLocation"
AllowSkipFiles off

!ifdef SIGN
  !finalize '${SIGN} "%1"' = 0
  !uninstfinalize '${SIGN} "%1"' = 0
!endif

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE French

LangString InUse ${LANG_ENGLISH} "Lundberg is open. Save your work, close it, then try again."
LangString InUse ${LANG_FRENCH} "Lundberg est ouvert. Enregistrez votre travail, fermez-le, puis réessayez."
LangString Unsupported ${LANG_ENGLISH} "Lundberg needs a 64-bit Windows 10, version 1809, or later."
LangString Unsupported ${LANG_FRENCH} "Lundberg nécessite Windows 10 version 1809 ou une version ultérieure, en 64 bits."
LangString NotWritten ${LANG_ENGLISH} "You may not write in $INSTDIR. Run the installer again and choose another folder."
LangString NotWritten ${LANG_FRENCH} "Vous ne pouvez pas écrire dans $INSTDIR. Relancez l'installation et choisissez un autre dossier."
LangString NotRemoved ${LANG_ENGLISH} "Lundberg could not be wholly removed from $0. Restart Windows and try again, or move your projects out of that folder and delete it."
LangString NotRemoved ${LANG_FRENCH} "Lundberg n'a pas pu être entièrement supprimé de $0. Redémarrez Windows et réessayez, ou sortez vos projets de ce dossier et supprimez-le."
LangString Project ${LANG_ENGLISH} "Lundberg project"
LangString Project ${LANG_FRENCH} "Projet Lundberg"

VIProductVersion "${NUMBERS}"
VIAddVersionKey /LANG=0 "ProductName" "Lundberg"
VIAddVersionKey /LANG=0 "FileDescription" "Lundberg installer"
VIAddVersionKey /LANG=0 "FileVersion" "${VERSION}"
VIAddVersionKey /LANG=0 "CompanyName" "${PUBLISHER}"
VIAddVersionKey /LANG=0 "LegalCopyright" "${PUBLISHER}, MIT licence"

!macro Fail MESSAGE CODE
  MessageBox MB_OK|MB_ICONSTOP "${MESSAGE}" /SD IDOK
  SetErrorLevel ${CODE}
  Quit
!macroend

; Windows refuses to open a running program for writing.
!macro WaitUntilClosed LAUNCHER
  ${DoWhile} ${FileExists} "${LAUNCHER}"
    ClearErrors
    FileOpen $1 "${LAUNCHER}" a
    ${IfNot} ${Errors}
      FileClose $1
      ${Break}
    ${ElseIf} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(InUse)" /SD IDCANCEL IDCANCEL`
      SetErrorLevel ${EXIT_IN_USE}
      Quit
    ${EndIf}
  ${Loop}
!macroend

!macro WaitUntilUnused FOLDER
  !insertmacro WaitUntilClosed "${FOLDER}\lundbergw.exe"
  !insertmacro WaitUntilClosed "${FOLDER}\lundberg.exe"
!macroend

Function .onInit
  ${IfNot} ${RunningX64}
  ${OrIfNot} ${AtLeastWin10}
  ${OrIfNot} ${AtLeastBuild} ${OLDEST_BUILD}
    !insertmacro Fail "$(Unsupported)" ${EXIT_UNSUPPORTED}
  ${EndIf}
FunctionEnd

Section
  ; Before the earlier version goes, make sure that this one has somewhere to go.
  ClearErrors
  CreateDirectory "$INSTDIR"
  GetTempFileName $1 "$INSTDIR"
  ${If} ${Errors}
    !insertmacro Fail "$(NotWritten)" ${EXIT_NOT_WRITTEN}
  ${EndIf}
  Delete "$1"

  ; The earlier version's uninstaller knows its files, so none of them is left to be loaded by this one.
  ReadRegStr $0 HKCU "${UNINSTALL_KEY}" "InstallLocation"
  ${If} $0 != ""
  ${AndIf} ${FileExists} "$0\uninstall.exe"
    !insertmacro WaitUntilUnused "$0"
    ClearErrors
    ExecWait '"$0\uninstall.exe" /S _?=$0' $1
    ${If} ${Errors}
      !insertmacro Fail "$(NotRemoved)" ${EXIT_NOT_REMOVED}
    ${ElseIf} $1 = ${EXIT_IN_USE}
      !insertmacro Fail "$(InUse)" ${EXIT_IN_USE}
    ${ElseIf} $1 <> 0
      !insertmacro Fail "$(NotRemoved)" ${EXIT_NOT_REMOVED}
    ${EndIf}
    Delete "$0\uninstall.exe"
    RMDir "$0"
  ${EndIf}

  SetOutPath "$INSTDIR"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  File /r "${BUNDLE}"

  ; A shortcut starts in the current output folder.
  SetOutPath "$DOCUMENTS"
  CreateShortcut "$SMPROGRAMS\Lundberg.lnk" "${WINDOW}"

  WriteRegStr HKCU "${EXTENSION_KEY}" "" "${FILE_TYPE}"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}" "" "$(Project)"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\DefaultIcon" "" "${WINDOW},0"
  WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\shell\open\command" "" '"${WINDOW}" "%1"'
  ${RefreshShellIcons}

  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "Lundberg"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "${WINDOW},0"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "Publisher" "${PUBLISHER}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "EstimatedSize" ${KILOBYTES}
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
SectionEnd

; Deletes the file named on the stack, and sets $2 if it stays.
Function un.Remove
  Pop $1
  Delete "$1"
  ${If} ${FileExists} "$1"
    StrCpy $2 "$1"
  ${EndIf}
FunctionEnd

!macro Remove FILE
  Push "${FILE}"
  Call un.Remove
!macroend

Section Uninstall
  !insertmacro WaitUntilUnused "$INSTDIR"

  ; File by file, never a whole folder: the user may keep projects here.
  StrCpy $2 ""
  !include /CHARSET=UTF8 "${REMOVALS}"
  ; While a file is left, so is the entry in Settings with which to try again.
  ${If} $2 != ""
    StrCpy $0 "$INSTDIR"
    !insertmacro Fail "$(NotRemoved)" ${EXIT_NOT_REMOVED}
  ${EndIf}

  Delete "$SMPROGRAMS\Lundberg.lnk"
  ReadRegStr $0 HKCU "${EXTENSION_KEY}" ""
  ${If} $0 == "${FILE_TYPE}"
    DeleteRegKey HKCU "${EXTENSION_KEY}"
  ${EndIf}
  DeleteRegKey HKCU "Software\Classes\${FILE_TYPE}"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  ${un.RefreshShellIcons}

  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
SectionEnd
