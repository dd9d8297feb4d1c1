#define __user __attribute__((address_space(__user)))

struct buffer { char __user *data; unsigned full:1; };
void take(struct buffer *buffer) __attribute__((context(buffer, 0, 1)));

/*
 * check-name: --emit=xml shows places, sizes, spaces and contexts
 * check-command: sparse -m64 --emit=xml $file
 *
 * check-output-start
<?xml version="1.0" encoding="UTF-8"?>
<parse>
  <symbol type="macro" id="_0" ident="__user" file="emit/xml.c" start-line="1" start-col="9" end-line="1" end-col="53"/>
  <symbol type="struct" id="_1" ident="buffer" file="emit/xml.c" start-line="3" start-col="8" end-line="3" end-col="54" bit-size="128" alignment="8" offset="0">
    <symbol type="node" id="_2" ident="data" file="emit/xml.c" start-line="3" start-col="29" end-line="3" end-col="34" bit-size="64" alignment="8" offset="0" base-type="_3"/>
    <symbol type="node" id="_4" ident="full" file="emit/xml.c" start-line="3" start-col="45" end-line="3" end-col="51" bit-size="1" alignment="4" offset="8" bit-offset="0" base-type="_5"/>
  </symbol>
  <symbol type="pointer" id="_3" file="emit/xml.c" start-line="3" start-col="29" end-line="3" end-col="30" bit-size="64" alignment="8" offset="0" base-type-builtin="char" address-space="__user"/>
  <symbol type="bitfield" id="_5" ident="full" file="emit/xml.c" start-line="3" start-col="49" end-line="3" end-col="51" bit-size="1" alignment="4" offset="0" bit-offset="0" base-type-builtin="unsigned int"/>
  <symbol type="node" id="_6" ident="take" file="emit/xml.c" start-line="4" start-col="6" end-line="4" end-col="72" extern="1" addressable="1" toplevel="1" bit-size="-1" alignment="0" offset="0" base-type="_7" context="buffer,0,1"/>
  <symbol type="function" id="_7" file="emit/xml.c" start-line="4" start-col="10" end-line="4" end-col="34" bit-size="-1" alignment="0" offset="0" base-type-builtin="void">
    <symbol type="node" id="_8" ident="buffer" file="emit/xml.c" start-line="4" start-col="11" end-line="4" end-col="32" bit-size="64" alignment="8" offset="0" base-type="_9"/>
  </symbol>
  <symbol type="pointer" id="_9" file="emit/xml.c" start-line="4" start-col="25" end-line="4" end-col="26" bit-size="64" alignment="8" offset="0" base-type="_1"/>
</parse>
 * check-output-end
 */
