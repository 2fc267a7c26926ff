@echo off
setlocal DisableDelayedExpansion
title Set up scxl
if not exist "%~dp0files\python\python.exe" goto zipped
"%~dp0files\python\python.exe" -B -m scxl.windows set-up
set CODE=%errorlevel%
goto finish

:zipped
echo First right-click the zip and choose Extract All. Then double-click Set up in the new folder.
set CODE=1

:finish
echo.
pause
exit /b %CODE%
