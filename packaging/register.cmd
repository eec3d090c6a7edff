@echo off
rem Open .agloss files with the agloss in this folder, for this user.
reg add "HKCU\Software\Classes\.agloss" /ve /d "agloss.project" /f
reg add "HKCU\Software\Classes\agloss.project" /ve /d "agloss project" /f
reg add "HKCU\Software\Classes\agloss.project\DefaultIcon" /ve /d "\"%~dp0agloss.exe\",0" /f
reg add "HKCU\Software\Classes\agloss.project\shell\open\command" /ve /d "\"%~dp0agloss.exe\" \"%%1\"" /f
