# What checkpatch looks up outside the checked file. The answers stay the same, but they take less time, nothing is
# written into the tree, no text of the file reaches a shell, and the adapter hears what each rests on.
package Runchecks::Lookups;

use strict;
use warnings;
use File::Glob 'bsd_glob';
use Runchecks::Hooks qw(slurp tell_adapter wrap);

my $tree = $ENV{RUNCHECKS_TREE};
my @obsolete_sections;
my %camel_case_words;
my %headers_of_word;

sub output_of {
	local $ENV{LC_ALL} = 'C';
	open(my $output, '-|', @_) or die "cannot run $_[0]: $!\n";
	my $text = join('', <$output>);
	close($output);
	die "$_[0] failed\n" if $? != 0 && $? != 1 << 8;
	return $text;
}

# Asking get_maintainer.pl takes 0.2 s. Only a handful of sections are obsolete, and most files are far from them.
sub is_obsolete {
	my ($original, $file) = @_;
	# The name passes through a shell, and in a patch any line can give one.
	$file =~ s{[^\w./+-]|^-}{_}g;
	for my $section (@obsolete_sections) {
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

# After digits, a name may start at any letter.
sub camel_case_words_in {
	my ($code) = @_;
	return if $code !~ /[A-Z][a-z]|[a-z][A-Z]/;
	my @words = grep { /[A-Z][a-z]|[a-z][A-Z]/ && !/^0x[\da-f]+[ul]{0,3}$/i } $code =~ /\w+/g;
	return grep { /[A-Z][a-z]|[a-z][A-Z]/ } map { /^\d/ ? /(?=([A-Za-z_]\w*))/g : $_ } @words;
}

# Sees each line of code once comments and strings are blanked.
sub note_camel_case_words {
	my $original = shift;
	my $line = $original->(@_);
	$camel_case_words{$_} = 1 for camel_case_words_in($line);
	return $line;
}

sub knows_headers {
	return -d "$tree/include" && (-e "$tree/.git" || $ENV{RUNCHECKS_TREE_IS_WHOLE});
}

# The headers of include/ that hold one of the words.
sub headers_with {
	my @new = grep { !$headers_of_word{$_} && ($headers_of_word{$_} = {}) } @_;
	my $found = @new ? output_of(qw(grep -RZoaswF --include=*.h), (map { ('-e', $_) } @new), "$tree/include") : '';
	$headers_of_word{$2}{$1} = 1 while $found =~ /([^\0]*)\0(.*)\n/g;
	my %headers = map { %{ $headers_of_word{$_} } } @_;
	return keys(%headers);
}

# One search for a whole batch, where each of its files would take 0.15 s. A word that this misses is searched later.
sub search_headers_ahead {
	return if !knows_headers();
	my $code = join('', map { slurp($_) } @_) =~ s{/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\\n])*"}{ }gsr;
	eval { headers_with(camel_case_words_in($code)); 1 } or %headers_of_word = ();
}

# checkpatch accepts the CamelCase names that include/ declares. It would parse every header there and leave the
# list in the current folder; only headers that hold one of this file's words can matter.
sub seed_camel_case {
	return if !%camel_case_words || !knows_headers() || (main->can('show_type') && !main::show_type('CAMELCASE'));
	my @headers = headers_with(keys(%camel_case_words));
	%camel_case_words = ();
	tell_adapter(file => $_) for @headers;
	# Where .git is a link, the tree shows another revision, of which the index knows nothing.
	@headers = tracked_headers(@headers) if @headers && -e "$tree/.git" && !-l "$tree/.git";
	main::seed_camelcase_file($_) for @headers;
}

sub tracked_headers {
	my %is_tracked = map { ("$tree/$_" => 1) } split(/\0/, output_of('git', '-C', $tree, 'ls-files', '-z', 'include'));
	my $index = output_of('git', '-C', $tree, 'rev-parse', '--git-path', 'index') =~ s/\n//r;
	tell_adapter(file => $index =~ m{^/} ? $index : "$tree/$index");
	return grep { $is_tracked{$_} } @_;
}

# For each `compatible` string, checkpatch searches all device-tree bindings until it finds one that has it. Most are
# in a file that is named after the vendor, or in a folder that is named like one of the checked file's.
sub likely_bindings {
	my ($bindings, $pattern) = @_;
	my ($vendor) = $pattern =~ /^(\w+),/;
	my @places = map { ("$_/*", "$_/*/*") } grep { /^[\w-]+$/ } split('/', $ARGV[-1]);
	push(@places, "*/$vendor,*", "*/*/$vendor,*") if $vendor;
	return grep { !-l && -f _ } map { bsd_glob("$bindings$_", 0) } @places;
}

# Stands for the script's backticks.
sub run_command {
	my ($command) = @_;
	if (my ($pattern, $bindings) = $command =~ m{^grep -Erq "(\w[^"]*)" (\S+/devicetree/bindings/)$}) {
		my @likely = likely_bindings($bindings, $pattern);
		my ($binding) = @likely ? split(/\0/, output_of('grep', '-EZl', '-e', $pattern, @likely)) : ();
		tell_adapter($binding ? (file => $binding) : (folder => $bindings));
		return '' if $binding;
	}
	return CORE::readpipe($command);
}

sub watch_commands {
	no warnings 'once';
	*CORE::GLOBAL::readpipe = \&run_command;
}

sub install {
	@obsolete_sections = grep { /obsolete/i && /^[^FX]:.*obsolete/mi } split(/\n\n/, slurp("$tree/MAINTAINERS"));
	wrap('which_conf', sub { $ENV{RUNCHECKS_CHECKPATCH_CONFIG} // '' });
	wrap('is_maintained_obsolete', \&is_obsolete);
	wrap('is_SPDX_License_valid', \&is_valid_licence);
	wrap('sanitise_line', \&note_camel_case_words);
	wrap('seed_camelcase_includes', \&seed_camel_case);
}

1;
