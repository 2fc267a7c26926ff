@echo off
rem Only in this way does a path with an ampersand arrive whole.
setlocal EnableDelayedExpansion
set "SCXL_COMMAND_LINE=!cmdcmdline!"
setlocal DisableDelayedExpansion
title scxl
set "SCXL_PROGRAM=%LOCALAPPDATA%\Programs\scxl"
if not exist "%SCXL_PROGRAM%\current.txt" goto missing
set /p SCXL_FOLDER=<"%SCXL_PROGRAM%\current.txt"
"%SCXL_PROGRAM%\%SCXL_FOLDER%\python.exe" -m scxl.windows <action> %*
set CODE=%errorlevel%
goto finish

:missing
echo scxl is not set up on this computer. Double-click Set up first.
set CODE=1

:finish
pause
rem Without /b, so that the rest of such a path is not run as a command.
exit %CODE%
