import sys

from monodrift.adapters._cli import main

sys.exit(main())
