# Loaded into checkpatch.pl with -M. It wraps a few of the script's functions, where they exist, so that the same
# findings take less time, nothing is written into the tree, and no text of the checked file reaches a shell.
package Shortcuts;

use strict;
use warnings;

my $tree = $ENV{RUNCHECKS_TREE};
my %camel_case_words;

# The replacement gets the original as its first argument.
sub wrap {
	my ($name, $replacement) = @_;
	my $original = main->can($name) or return;
	no strict 'refs';
	no warnings 'redefine';
	*{"main::$name"} = sub { $replacement->($original, @_) };
}

sub slurp {
	open(my $file, '<', shift) or return '';
	local $/;
	return <$file> // '';
}

# Asking get_maintainer.pl takes 0.2 s. Only a handful of sections are obsolete, and most files are far from them.
sub is_obsolete {
	my ($original, $file) = @_;
	for my $section (grep { /obsolete/i && /^[^FX]:.*obsolete/mi } split(/\n\n/, slurp("$tree/MAINTAINERS"))) {
		my @prefixes = $section =~ m{^F:\s*([\w./-]*)}mg;
		return $original->($file) if $section =~ /^[NK]:/m || grep { index($file, $_) == 0 } @prefixes;
	}
	return 0;
}

# spdxcheck.py need not start for one of the preferred licences, and its input passes through a shell.
sub is_valid_licence {
	my ($original, $tag) = @_;
	if ($tag =~ m{^SPDX-License-Identifier: ([\w.+-]+)(?: \*/)?$} && opendir(my $folder, "$tree/LICENSES/preferred")) {
		my $line = "Valid-License-Identifier: $1\n";
		return 1 if grep { !/^\./ && index(slurp("$tree/LICENSES/preferred/$_"), $line) >= 0 } readdir($folder);
	}
	return $original->($tag =~ tr/"$`\\/?/r);
}

# Sees each line of code once comments and strings are blanked.
sub note_camel_case_words {
	my $original = shift;
	my $line = $original->(@_);
	if ($line =~ /[A-Z][a-z]|[a-z][A-Z]/) {
		$camel_case_words{$_} = 1 for grep { /[A-Z][a-z]|[a-z][A-Z]/ } $line =~ /\w+/g;
	}
	return $line;
}

# checkpatch accepts the CamelCase names that include/ declares. It would parse every header there and leave the
# list in the current folder; only headers that hold one of this file's words can matter.
sub seed_camel_case {
	my @patterns = map { ('-e', $_) } keys(%camel_case_words) or return;
	%camel_case_words = ();
	my @search;
	if (-e "$tree/.git") {
		@search = ('git', '-C', $tree, 'grep', '--no-color', '-zlwF', @patterns, '--', 'include/*.h');
	} elsif ($ENV{RUNCHECKS_TREE_IS_WHOLE}) {
		@search = ('grep', '-RZlwF', '--include=*.h', @patterns, "$tree/include");
	} else {
		return;
	}
	local $ENV{LC_ALL} = 'C';
	open(my $found, '-|', @search) or die "cannot run $search[0]: $!\n";
	for my $header (split(/\0/, join('', <$found>))) {
		$header = "$tree/$header" if $header !~ m{^/};
		main::seed_camelcase_file($header);
		print STDERR "runchecks-input: $header\n";
	}
}

INIT {
	# A gate must not depend on a personal ~/.checkpatch.conf.
	wrap('which_conf', sub { $_[1] });
	# With -f the answer makes no difference.
	wrap('git_is_single_file', sub { 0 });
	wrap('is_maintained_obsolete', \&is_obsolete);
	wrap('is_SPDX_License_valid', \&is_valid_licence);
	wrap('sanitise_line', \&note_camel_case_words);
	wrap('seed_camelcase_includes', \&seed_camel_case);
}

1;
