# Additions that let checkpatch pass over text in which it would find nothing. Each is right only for the code that it
# was written for, so it names that code's digests, in Linux 6.1 to 7.3. Code that differs in any way runs as it is.
package Runchecks::Skips;

use strict;
use warnings;
use feature 'state';
use Digest::MD5 'md5_hex';
use Runchecks::Hooks 'wrap';

sub function {
	return qr/^sub $_[0] \{.*?^\}\n/ms;
}

# One check, by the start of the comment above it.
sub rule {
	return qr/^# \Q$_[0]\E.*?\n\n(?=#)/ms;
}

# For functions that take a character at a time. `code` goes before the first match of `at` in the `part`.
my @FOR_CHARACTERS = (
	{
		# Straight to the next character that can open, close or end something.
		part => function('ctx_statement_block'),
		digests => '2e105fcd4e7022e6aec19c8a260b7a6d',
		at => qr/\$p = /,
		code => q`
			if ($off > 0) {
				my $rest = substr($blk, $off);
				$level && $type eq '{' ? $rest =~ /[#{}\n]/ : $rest =~ /[#;(){}\n]|else/;
				$c = substr($blk, ($off += $-[0]) - 1, 1) if $-[0];
			}
		`,
	},
	{
		# A blanked comment in one step, where each of its characters would be tried as every kind of token.
		part => function('annotate_values'),
		digests => '8fdf153b0cd61dd9870c61043b2ec511',
		at => qr/if \(\$cur /,
		code => q`if ($cur =~ /^(\x1c+)/) {} els`,
	},
	{
		# Lines that are all code, or all comment.
		part => function('sanitise_line'),
		digests => '48ea1e8c95b9dffec06c1f321d179d30',
		at => qr/my \$res /,
		code => q`
			return $line if $sanitise_quote eq '' && $line !~ m{[/"'#]};
			return '+' . substr($line, 1) =~ tr/\t/\x1c/cr if $sanitise_quote eq '*/' && $line =~ m{^\+[^/]*\z};
		`,
	},
	{
		part => function('get_raw_comment'),
		digests => '4cd2d0f1f44140e4940eb84c3a48ecbc',
		at => qr/my \$comment /,
		code => q`return '' if index($line, "\x1c") < 0;`,
	},
	{
		# Most tabs are at the start of their line.
		part => function('expand_tabs'),
		digests => '3f410e79b209db16e22436af54f89f15',
		at => qr/my \$res /,
		code => q`return ' ' x ($tabsize * length($1)) . $2 if defined($str) && $str =~ /^(\t*+)([^\t]*)\z/;`,
	},
);

# For checks that start with a costly pattern, and only then look for a rare word.
my @FOR_RULES = (
	{
		part => rule('check for self assignments'),
		digests => '17d45aa5c3918b46ae6936c23f89ebf8',
		at => qr/\$line =~ \S*\$var/,
		code => q`index($line =~ tr/\t-\r *(&//dr, "=$var") >= 0 && `,
	},
	{
		part => rule('Check for __attribute__ weak'),
		digests => '411a9e1703eb2588a61b092d7e288734',
		at => qr/\$line /,
		code => q`index($line, 'weak') >= 0 && `,
	},
	{
		part => rule('check for c99 types'),
		digests => '646d55a84c81da8877b3d54ab56943a8',
		at => qr/\$line /,
		code => q`$line =~ /$typeC99Typedefs/o && `,
	},
	{
		part => rule('check for declarations of signed'),
		digests => '99c57e6a8d3619e1a7a2aee6c2122930',
		at => qr/\$line /,
		code => q`index($line, 'signed') >= 0 && `,
	},
	{
		part => rule('check for unnecessary <signed>'),
		digests => 'd7e5d05187c7b94eee548c2720cd1c6f',
		at => qr/\$sline /,
		code => q`$sline =~ /short|long/ && `,
	},
	{
		part => rule('check for misordered declarations'),
		digests => '89c04408d5e15190982a07e2286c8fe7',
		at => qr/\$sline /,
		code => q`$sline =~ /signed|short/ && `,
	},
	{
		part => rule('check for /* fallthrough'),
		digests => '510cfcf49fa96d2b35b1d3c5f7632336',
		at => qr/\$raw_comment /,
		code => q`$raw_comment =~ /fall/i && `,
	},
	{
		part => rule('Check for various typo'),
		digests => '0106aa249630b0c61ab75a20dd479ddb 2c32dce4bb8abe34242fe7284342398a',
		at => qr/\$rawline\w* =~/,
		code => q`Runchecks::Skips::may_have_typo($rawline, $misspellings) && `,
	},
);

# The longest word of each known misspelling. Empty if one of them is a pattern rather than plain words.
sub words_of_typos {
	my @typos = split(/\|/, lc(shift), -1);
	return {} if grep { !/^\w[\w' -]*\z/a } @typos;
	return { map { ((sort { length($b) <=> length($a) } /\w+/g)[0] => 1) } @typos };
}

sub may_have_typo {
	state $words = words_of_typos($_[1]);
	return !%$words || $_[0] =~ /[^\t -~]/ || grep { $words->{$_} } split(/\W+/, lc($_[0]));
}

# The script decodes each line twice, as UTF-8 and as a mail header. Neither changes plain ASCII.
sub spare_decoding {
	wrap('decode', sub {
		my $decode = shift;
		my $is_plain = $_[0] =~ /^(?:utf8|MIME-Header)\z/ && $_[1] !~ /[^\t -~]/ && index($_[1], '=?') < 0;
		return $is_plain ? $_[1] : $decode->(@_);
	});
}

sub add {
	my ($text, $addition) = @_;
	return $text if index($addition->{digests}, md5_hex($text)) < 0;
	my $code = $addition->{code} =~ s/\n\t*/ /gr;
	return $text =~ s/(?=$addition->{at})/$code/r;
}

sub add_all {
	my ($script) = @_;
	for my $addition (@FOR_CHARACTERS, @FOR_RULES) {
		$script =~ s/($addition->{part})/add("$1", $addition)/e;
	}
	return $script;
}

1;
