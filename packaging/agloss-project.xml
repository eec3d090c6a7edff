<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-agloss-project">
    <comment>agloss project</comment>
    <comment xml:lang="es">Proyecto de agloss</comment>
    <sub-class-of type="application/zip"/>
    <glob pattern="*.agloss"/>
    <icon name="agloss"/>
  </mime-type>
</mime-info>
