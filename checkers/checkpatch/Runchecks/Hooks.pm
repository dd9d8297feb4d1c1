package Runchecks::Hooks;

use strict;
use warnings;
use Exporter 'import';

our @EXPORT_OK = qw(slurp tell_adapter wrap);

# Replaces a function of the script, if it has one of that name. The replacement gets the original as first argument.
sub wrap {
	my ($name, $replacement) = @_;
	my $original = main->can($name) or return;
	no strict 'refs';
	no warnings qw(prototype redefine);
	*{"main::$name"} = sub { $replacement->($original, @_) };
}

sub slurp {
	open(my $file, '<', shift) or return '';
	local $/;
	return <$file> // '';
}

# output.ts lists the subjects.
sub tell_adapter {
	my ($subject, $value) = @_;
	print STDERR "runchecks-$subject: $value\n";
}

1;
