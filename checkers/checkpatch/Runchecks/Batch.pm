# Starts the script once for many files. Given several files itself, checkpatch would carry state from one to the
# next, such as the CamelCase words that it has reported. So each is checked by a copy of the process, made just
# before the file is opened.
package Runchecks::Batch;

use strict;
use warnings;
use Runchecks::Hooks 'wrap';
use Runchecks::Lookups;

sub end_section {
	my ($status) = @_;
	syswrite($_, "\nrunchecks-end: $status\n") for \*STDOUT, \*STDERR;
}

# Returns once in a child for each of the earlier files, and last in this process, for the file on its command line.
sub fork_for_earlier_files {
	my @files = split(' ', $ENV{RUNCHECKS_EARLIER_FILES} // '') or return;
	Runchecks::Lookups::search_headers_ahead(@files, @ARGV);
	STDOUT->flush();
	end_section(0);
	for my $file (@files) {
		my $child = fork() // die "cannot fork: $!\n";
		if ($child == 0) {
			$ARGV[0] = $file;
			return;
		}
		waitpid($child, 0);
		end_section($? & 127 ? 128 + ($? & 127) : $? >> 8);
	}
}

sub install {
	# This is the first call in the script's loop over @ARGV. With -f its answer makes no difference.
	wrap('git_is_single_file', sub {
		fork_for_earlier_files() if @ARGV == 1 && \$_[1] == \$ARGV[0];
		return 0;
	});
}

1;
