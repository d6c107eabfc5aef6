from nanoalloy.cli import main

raise SystemExit(main())
