# The image's own configuration. Mount a folder with yours over /etc/queuescope.
http: ":9862"
# STAMP's own port, 862, needs a privilege on some container runtimes.
reflector: {listen: ":8620"}
# The image's volume, in which history and events survive a restart.
state_dir: /var/lib/queuescope
targets: []
