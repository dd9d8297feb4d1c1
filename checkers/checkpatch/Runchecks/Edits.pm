# Finds out which of the changes of --fix belongs to which finding. checkpatch makes a change only if report() says
# that the finding was shown. Here it never says so, except in a copy of the process that is made for one finding,
# runs to the end of that line, and hands back what it changed.
package Runchecks::Edits;

use strict;
use warnings;
use POSIX ();
use Runchecks::Hooks qw(tell_adapter wrap);

# checkpatch sees the file as a diff against nothing.
my $HEADER_LINES = 3;

# References to the script's variables.
my ($original, $fixed, $inserted, $deleted, $current_line);
# In a copy: its finding's type and line, and the pipe to the parent.
my $trial;

sub expose_fixes {
	my ($script) = @_;
	my @variables = qw(@rawlines @fixed @fixed_inserted @fixed_deleted $fixlinenr);
	return $script if grep { $script !~ /^my \Q$_\E\b/m } @variables;
	my $references = join(', ', map { "\\$_" } @variables);
	return $script =~ s/^(?=sub process \{)/INIT { Runchecks::Edits::install($references) } /mr;
}

sub lines_of_file {
	my @lines = map { s/^\+//r . "\n" } @_[$HEADER_LINES .. $#_];
	if (@lines > 1 && $_[-1] =~ /^\\ /) {
		pop(@lines);
		chomp($lines[-1]);
	}
	return @lines;
}

# "LINE REMOVED ADDED", the last in hexadecimal, or nothing.
sub describe_change {
	return '' if !@$inserted && !@$deleted && "@$fixed" eq "@$original";
	my @old = lines_of_file(@$original);
	my @new = lines_of_file(main::fix_inserted_deleted_lines($fixed, $inserted, $deleted));
	my $line = 1;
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
	print { $trial->{pipe} } describe_change();
	POSIX::_exit(close($trial->{pipe}) ? 0 : 1);
}

sub report {
	my ($report, $level, $type, @rest) = @_;
	return 0 if $trial || !$report->($level, $type, @rest);
	pipe(my $reader, my $writer) or die "cannot make a pipe: $!\n";
	my $child = fork() // die "cannot fork: $!\n";
	if ($child == 0) {
		$trial = { type => $type, line => $$current_line, pipe => $writer };
		@$fixed = @$original;
		@$inserted = @$deleted = ();
		return 1;
	}
	close($writer);
	my $change = <$reader>;
	waitpid($child, 0);
	die "cannot work out the fix for a finding of type $type\n" if $?;
	no warnings 'once';
	$main::report[-1] =~ s/$/ runchecks-edit: $change/m if $change;
	return 0;
}

sub install {
	($original, $fixed, $inserted, $deleted, $current_line) = @_;
	return if grep { !main->can($_) } qw(report report_dump fix_inserted_deleted_lines);
	wrap('report', \&report);
	# A few changes ask whether their type is shown, and not whether their finding was.
	wrap('show_type', sub { $trial ? $_[1] eq $trial->{type} : $_[0]->($_[1]) });
	# The first is called for each line, and the second after the last.
	wrap('line_stats', sub { $trial && $$current_line != $trial->{line} ? end_trial() : shift->(@_) });
	wrap('report_dump', sub { $trial ? end_trial() : shift->(@_) });
	tell_adapter(edits => 'given');
}

1;
