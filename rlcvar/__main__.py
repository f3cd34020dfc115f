from rlcvar.cli import main

raise SystemExit(main())
