<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-actiscope">
    <comment>Actiscope study</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <glob pattern="*.actiscope"/>
  </mime-type>
</mime-info>
