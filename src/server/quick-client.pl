#!perl
# Has a running server check one file, without starting Node: that alone takes as long as many a warm check.
# The build puts this into both executables. It loads no module, prints nothing until the server has given an exit
# status, and leaves all that is out of the ordinary to client.ts. address.ts and protocol.ts say what it must match.

my ($RUN, $STDIN, $STDOUT, $STDERR, $EXIT) = (0, 3, 4, 5, 8);
my $HEADER_BYTES = 5;
my $SILENCE_SECONDS = 30;
my $LONGEST_PATH = 100;

delete $ENV{PERL_BADLANG};

sub leave_to_node {
	exec('node', $0, @ARGV);
	print STDERR "$0: cannot start node: $!\n";
	exit(2);
}

sub first_line {
	open(my $file, '<', shift) or leave_to_node();
	return scalar(<$file>);
}

sub real_path {
	open(my $file, '<', shift) or leave_to_node();
	return readlink('/proc/self/fd/' . fileno($file)) // leave_to_node();
}

sub socket_path {
	my ($installation) = @_;
	my $caches = $ENV{XDG_CACHE_HOME} =~ m{^/} ? $ENV{XDG_CACHE_HOME} : "$ENV{HOME}/.cache";
	my $folder = ($ENV{RUNCHECKS_CACHE_DIR} || "$caches/runchecks") . "/server-$<";
	my ($mode, $owner) = (lstat($folder))[2, 4];
	leave_to_node() if !-d _ || $owner != $< || $mode & 077;

	my %groups = map { $_ => 1 } split(' ', $));
	my @view = ((lstat('/'))[0, 1], readlink('/proc/self/ns/mnt'), first_line('/proc/sys/kernel/hostname'));
	my $traits = join(' ', $installation, @view, join(',', sort(keys(%groups))), umask());
	my $hash = 0x811c9dc5;
	$hash = (($hash ^ $_) * 0x01000193) & 0xffffffff for unpack('C*', $traits);
	return sprintf('%s/%s-%x.sock', $folder, '@build-digest@', $hash);
}

sub quoted {
	return '"' . $_[0] =~ s/(["\\\x00-\x1f])/sprintf('\\u%04x', ord($1))/ger . '"';
}

sub request {
	my ($program) = @_;
	my %environment = %ENV;
	my $certificates = delete($environment{RUNCHECKS_HELD_CA_CERTS});
	$environment{NODE_EXTRA_CA_CERTS} = $certificates if length($certificates);
	return sprintf(
		'{"program":%s,"args":[%s],"cwd":%s,"environment":{%s},"stdoutIsTerminal":%s,"stderrIsTerminal":%s}',
		quoted($program),
		join(',', map { quoted($_) } @ARGV),
		quoted(real_path('.')),
		join(',', map { quoted($_) . ':' . quoted($environment{$_}) } keys(%environment)),
		map { -t $_ ? 'true' : 'false' } \*STDOUT, \*STDERR
	);
}

# A descriptor that is shared with make may be non-blocking.
sub write_all {
	my ($handle, $bytes) = @_;
	while (length($bytes)) {
		vec(my $wanted, fileno($handle), 1) = 1;
		select(undef, $wanted, undef, undef);
		my $count = syswrite($handle, $bytes, 4096) or return 0;
		substr($bytes, 0, $count, '');
	}
	return 1;
}

sub receive {
	my ($server, $length) = @_;
	my $bytes = '';
	while (length($bytes) < $length) {
		vec(my $wanted, fileno($server), 1) = 1;
		leave_to_node() if select($wanted, undef, undef, $SILENCE_SECONDS) < 1;
		sysread($server, $bytes, $length - length($bytes), length($bytes)) or leave_to_node();
	}
	return $bytes;
}

sub show {
	my ($kind, $bytes) = @_;
	return if write_all($kind == $STDOUT ? \*STDOUT : \*STDERR, $bytes);
	print STDERR "runchecks: error: cannot write to standard output: $!\n" if $kind == $STDOUT;
	exit(2);
}

# Output is held back, so several files, or a person who waits for it, are better served by the other client.
leave_to_node() if $ENV{RUNCHECKS_SERVER} eq '0' || grep({ /\.c\z/ && !/^-/ } @ARGV) != 1;
leave_to_node() if -t STDERR && !$ENV{MAKELEVEL};

my ($installation, $program) = real_path($0) =~ m{^(.+)/([\w-]+)\.cjs\z}s or leave_to_node();
my $path = socket_path($installation);
socket(my $server, 1, 1, 0) or leave_to_node();
leave_to_node() if length($path) > $LONGEST_PATH || !connect($server, pack('S Z*', 1, $path));

# The server ends the command when the connection goes.
@SIG{qw(HUP INT TERM)} = map { my $status = 128 + $_; sub { exit($status) } } 1, 2, 15;
$SIG{PIPE} = sub { };
write_all($server, pack('C V/a', $RUN, request($program))) or leave_to_node();
$SIG{PIPE} = sub { exit(141) };

my @output;
for (;;) {
	my ($kind, $length) = unpack('C V', receive($server, $HEADER_BYTES));
	my $payload = receive($server, $length);
	leave_to_node() if $kind == $STDIN;
	push(@output, [$kind, $payload]) if $kind == $STDOUT || $kind == $STDERR;
	next if $kind != $EXIT;
	show(@$_) for @output;
	exit($payload);
}
__END__
