# checkpatch tries some hundred patterns on each line. Many are put together from variables at each use, begin with
# something as costly as "any type", and are compiled again whenever the file shows a new type name. But a pattern
# can match only where each stretch of it matches, so a cheap stretch is tried first:
#
#     $line =~ /\b$Type\s+frob\(/    becomes    (do { $line =~ /frob\(/o } ? $line =~ /\b$Type\s+frob\(/ : ())
#
# The guards come from the script's own patterns. One with any syntax that is not known here is left as it is.
package Runchecks::Guards;

use strict;
use warnings;

# The variables whose patterns are quick to try and match few lines. This choice affects nothing but speed.
my $SELECTIVE = qr/^(?:Inline|Storage|String|Compare|Assignment|InitAttribute\w*|logFunctions|allocFunctions)$/;
my $WEIGHT_OF_VARIABLE = 4;
my $MOST_GUARDS = 2;

# Names of variables: those that keep their value while a file is checked, and those that only ever hold a qr//.
# Any other text could bring a `|` into a pattern, and so change what its stretches are.
my (%is_constant, %is_compiled);

# Each is [name, whether it is given a qr//].
sub writes_in {
	my ($code) = @_;
	my @writes;
	while ($code =~ /(?:^|[;{(]|\b(?:my|our|local|and|or))\s*\$(\w+)\s*(?:(=\s*qr\b)|[-+.|&\/]*=(?![=~])|=~\s*(?:s|tr|y)\b)/mg) {
		push(@writes, [$1, defined($2)]);
	}
	while ($code =~ /\bmy\s*(\([^()]*\)|\$\w+\s*[;(])|^\s*(\([^()]*\))\s*=\s/mg) {
		push(@writes, map { [$_, 0] } ($1 // $2) =~ /\$(\w+)/g);
	}
	return @writes;
}

sub classify_variables {
	my ($script) = @_;
	$is_compiled{ $_->[0] } = $_->[1] && ($is_compiled{ $_->[0] } // 1) for writes_in($script);
	$is_constant{$_} = 1 for $script =~ /^(?:my|our) \$(\w+)/mg;
	delete $is_constant{ $_->[0] } for writes_in(join('', $script =~ /^sub .*?^\}/msg));
}

# The parser reads from $_, and dies at what it does not know. It gives parts of a pattern, each with its `text`
# and a `weight` that grows with how much it rules out. A part without text is not to be used in a guard.
sub parse_atom {
	return {} if /\G\\Q\$\w+\\E/gc || /\G\.[*+]\??/gc;
	return { text => $1, weight => 0 } if /\G(\^(?:\\\+(?![*+?{]))?|\.|\\[sSwWdDbBtn]|\$;)/gc;
	return { text => '(?:$)', weight => 0 } if /\G\$(?=[|)]|\z)/gc;
	return { text => $1, weight => $2 ? 0 : 1 } if /\G(\[(\^?)(?:[^\]\[\\\$\@]|\\[^QLU]|\[(?!:)|\$;)+\])/gc;
	return { text => $1, weight => 1 } if /\G(\\\W|[^\\\[()|*+?\$\@{])/gc;
	return { text => '\{', weight => 1 } if /\G\{(?![\d,\s])/gc;
	if (/\G\$([A-Za-z]\w*+)(?!\{|->|::|\[[-\d\$])/gc) {
		my $name = $1;
		die if !$is_compiled{$name};
		return $is_constant{$name} && $name =~ $SELECTIVE ? { text => "(?:\$$name)", weight => $WEIGHT_OF_VARIABLE } : {};
	}
	/\G\((\?<?[=!]|\?:|(?![?*]))/gc or die;
	my $kind = $1 || '?:';
	my @branches = parse_branches();
	/\G\)/gc or die;
	return @{ $branches[0] } if $kind eq '?:' && @branches == 1 && !/\G[*+?{]/;
	return {} if grep { !defined($_->{text}) } map { @$_ } @branches;
	my ($lightest) = sort { $a <=> $b } map { weight_of(@$_) } @branches;
	return { text => "($kind" . join('|', map { text_of(@$_) } @branches) . ')', weight => $kind eq '?:' ? $lightest : 0 };
}

sub parse_branches {
	my @branches = ([]);
	until (/\G(?=\)|\z)/) {
		if (/\G\|/gc) {
			push(@branches, []);
			next;
		}
		my @parts = parse_atom();
		if (/\G((?:[*+?]|\{\d+(?:,\d*)?\})[?+]?)/gc && defined($parts[0]{text})) {
			my $count = $1;
			@parts = { text => $parts[0]{text} . $count, weight => $count =~ /^\+/ ? $parts[0]{weight} : 0 };
		}
		push(@{ $branches[-1] }, @parts);
	}
	return @branches;
}

sub text_of {
	return join('', map { $_->{text} } @_);
}

sub weight_of {
	my $sum = 0;
	$sum += $_->{weight} for @_;
	return $sum;
}

# The stretches of the pattern that are worth trying first, the best first.
sub guards_for {
	local $_ = shift;
	my @branches = eval { parse_branches() };
	return if @branches != 1 || !/\G\z/;
	my @stretches = ([]);
	for my $part (@{ $branches[0] }) {
		if (!defined($part->{text})) {
			push(@stretches, []);
		} elsif (@{ $stretches[-1] } || $part->{weight} || $part->{text} =~ /^\^/) {
			push(@{ $stretches[-1] }, $part);
		}
	}
	return if @stretches == 1;
	my @best = sort { weight_of(@$b) <=> weight_of(@$a) } grep { weight_of(@$_) } @stretches;
	return map { text_of(@$_) } splice(@best, 0, $MOST_GUARDS);
}

sub guarded_match {
	my ($subject, $operator, $open, $pattern, $close, $flags) = @_;
	my $match = "$subject $operator $open$pattern$close$flags";
	my @variables = $pattern =~ s/\\.//gr =~ /([\$\@])(?![;|)]|\z)\{?(\w*)/g;
	return $match if $flags =~ /o/ || (!@variables && $pattern !~ /^[^^]*\.\*/);
	$match .= 'o' if !grep { $_ ne '$' && !$is_constant{$_} } @variables;
	my @guards = guards_for($pattern) or return $match;
	my $guard_flags = $flags =~ tr/g//dr . 'o';
	# The block keeps the guards from changing $1. A match that fails also forgets where //g had got to.
	my $guard = 'do { ' . join(' && ', map { "$subject =~ $open$_$close$guard_flags" } @guards) . ' }';
	my $no_match = $operator eq '!~' ? '1' : '()';
	$no_match = "do { pos($subject) = undef; $no_match }" if $flags =~ /g/;
	return "($guard ? $match : $no_match)";
}

sub guard_matches_in {
	my ($code) = @_;
	$code =~ s{
		(?: \( | && | \|\| ) (?: \s | \#.*\n )*+ \K
		(\$[A-Za-z]\w*) \ ? ([=!]~) \ ?
		(?| (m?/) ((?: [^\\/\n] | \\. )++) (/) | (m\{) ((?: [^\\\{\}\n] | \\[^\{\}\n] )++) (\}) )
		([gimos]*+) (?= \s* (?: \) | && | \|\| ) )
	}{guarded_match("$1", "$2", "$3", "$4", "$5", "$6")}gex;
	return $code;
}

sub add {
	my ($script) = @_;
	classify_variables($script);
	return $script =~ s/^(sub (?:process|annotate_values) \{.*?^\})/guard_matches_in("$1")/msger;
}

1;
