# Finds out which change of --fix belongs to which finding. The option is on only from a finding to the next one or to
# the end of its line. What the script has changed by then is noted on the finding, and taken back.
package Runchecks::Edits;

use strict;
use warnings;
use List::Util 'max';
use Runchecks::Hooks qw(tell_adapter wrap);

# checkpatch sees the file as a diff against nothing.
my $HEADER_LINES = 3;
# No change reaches further from the line being checked. Looking at all lines would take quadratic time.
my $REACH = 30;

# References to the script's variables.
my ($original, $fixed, $inserted, $deleted, $current_line, $is_fixing);
# The finding for which the option is on: its line, and its place in the script's report.
my $trial;
my %is_left_out = map { $_ => 1 } split(' ', $ENV{RUNCHECKS_NO_EDITS_FOR} // '');

sub expose_fixes {
	my ($script) = @_;
	my @variables = qw(@rawlines @fixed @fixed_inserted @fixed_deleted $fixlinenr $fix);
	return $script if grep { $script !~ /^my \Q$_\E\b/m } @variables;
	my $references = join(', ', map { "\\$_" } @variables);
	return $script =~ s/^(?=sub process \{)/INIT { Runchecks::Edits::install($references) } /mr;
}

sub lines_of_file {
	my @lines = map { s/^\+//r . "\n" } @_;
	if (@lines > 1 && $_[-1] =~ /^\\ /) {
		pop(@lines);
		chomp($lines[-1]);
	}
	return @lines;
}

sub reached_lines {
	my $last = $trial->{line} + $REACH;
	return max($trial->{line} - $REACH, $HEADER_LINES) .. ($last < $#$original - 1 ? $last : $#$original);
}

# "LINE REMOVED ADDED", the last in hexadecimal, or nothing.
sub describe_change {
	my @reached = reached_lines();
	return '' if !@reached || (!@$inserted && !@$deleted && "@$fixed[@reached]" eq "@$original[@reached]");
	my $first = $reached[0];
	$_->{LINENR} -= $first for @$inserted, @$deleted;
	return '' if grep { $_->{LINENR} < 0 || $_->{LINENR} > $#reached } @$inserted, @$deleted;
	my @old = lines_of_file(@$original[@reached]);
	my @new = lines_of_file(main::fix_inserted_deleted_lines([@$fixed[@reached]], $inserted, $deleted));
	my $line = $first - $HEADER_LINES + 1;
	while (@old && @new && $old[0] eq $new[0]) {
		shift(@$_) for \@old, \@new;
		$line++;
	}
	while (@old && @new && $old[-1] eq $new[-1]) {
		pop(@$_) for \@old, \@new;
	}
	return @old || @new ? join(' ', $line, scalar(@old), unpack('H*', join('', @new))) : '';
}

sub end_trial {
	return if !$trial;
	my $change = describe_change();
	no warnings 'once';
	$main::report[$trial->{index}] =~ s/$/ runchecks-edit: $change/m if $change;
	my @reached = reached_lines();
	@$fixed[@reached] = @$original[@reached];
	@$inserted = @$deleted = ();
	$$is_fixing = 0;
	undef $trial;
}

sub report {
	my ($report, $level, $type, @rest) = @_;
	end_trial();
	return 0 if !$report->($level, $type, @rest);
	return 1 if $is_left_out{$type};
	@$fixed = @$original if !@$fixed;
	$trial = { line => $$current_line, index => $#main::report };
	return $$is_fixing = 1;
}

sub install {
	($original, $fixed, $inserted, $deleted, $current_line, $is_fixing) = @_;
	return if grep { !main->can($_) } qw(report report_dump fix_inserted_deleted_lines);
	wrap('report', \&report);
	# The first is called for each line, and the second after the last.
	wrap('line_stats', sub { end_trial() if $trial && $$current_line != $trial->{line}; $_[0]->($_[1]) });
	wrap('report_dump', sub { end_trial(); $_[0]->() });
	tell_adapter(edits => 'given');
}

1;
