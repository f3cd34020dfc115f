"""The public name `rlcvar.group.controls.OBSERVATIONS`. The study is in `rlcvar.studies.group`."""
