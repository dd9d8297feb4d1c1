# Loaded into checkpatch.pl through PERL5OPT. The script decides every finding; these modules only make it take less
# time, keep it from writing into the tree, and tell the adapter more than it prints. Each of them leaves alone what
# it does not recognise, so other versions and forks of the script work too.
package Runchecks;

use strict;
use warnings;
use Cwd 'abs_path';
use File::Basename 'dirname';
use Filter::Util::Call;
use Runchecks::Batch;
use Runchecks::Edits;
use Runchecks::Guards;
use Runchecks::Hooks qw(slurp tell_adapter);
use Runchecks::Lookups;
use Runchecks::Skips;

# A config's command may be a wrapper, which starts checkpatch in its turn.
my $is_checkpatch = slurp($0) =~ /^sub process \{.*\bour \$cnt_lines\b/ms;

# Changes the script's text on its way to the compiler. Line numbers stay the same.
sub rewrite_script {
	my $status;
	1 while ($status = filter_read()) > 0;
	return $status if $status < 0 || $_ eq '';
	$_ = Runchecks::Guards::add(Runchecks::Skips::add_all($_)) if !$ENV{RUNCHECKS_PLAIN_SCRIPT};
	$_ = Runchecks::Edits::expose_fixes($_) if $ENV{RUNCHECKS_EDITS};
	return 1;
}

sub import {
	return if !$is_checkpatch;
	delete $ENV{PERL5OPT};
	Runchecks::Lookups::watch_commands();
	filter_add(\&rewrite_script);
}

INIT {
	if ($is_checkpatch) {
		Runchecks::Lookups::install();
		Runchecks::Batch::install();
		Runchecks::Skips::spare_decoding() if !$ENV{RUNCHECKS_PLAIN_SCRIPT};
		# Behind a wrapper, the adapter does not know where the script is.
		my $script = abs_path($0);
		tell_adapter(file => $_) for $script, map { dirname($script) . "/$_" } qw(spelling.txt const_structs.checkpatch);
	}
}

END {
	no warnings 'once';
	tell_adapter(lines => $main::cnt_lines // 0) if $is_checkpatch;
}

1;
