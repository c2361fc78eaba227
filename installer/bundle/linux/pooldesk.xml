<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-pooldesk">
    <comment>PoolDesk run</comment>
    <icon name="pooldesk"/>
    <glob pattern="*.pooldesk"/>
  </mime-type>
</mime-info>
