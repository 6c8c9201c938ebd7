<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-lundberg">
    <comment>Lundberg project</comment>
    <comment xml:lang="fr">Projet Lundberg</comment>
    <sub-class-of type="application/zip"/>
    <icon name="lundberg"/>
    <glob pattern="*.lundberg"/>
  </mime-type>
</mime-info>
