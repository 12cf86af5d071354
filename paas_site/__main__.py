from paas_site.cli import main

raise SystemExit(main())
