# Turns a program's help into roff. With details=1 the input is the help of one command after another.

function escaped(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    gsub(/`/, "\\(ga", text)
    return "\\&" text
}

# A paragraph is begun only once it has text.
function begin(request) {
    if (request != "")
        print request
    pending = ""
}

/^[Uu]sage: / {
    usage = escaped(substr($0, length("usage: ") + 1))
    print details ? ".SS " usage : ".SH SYNOPSIS\n.B " usage "\n.SH DESCRIPTION"
    pending = ""
    fresh = 1
    next
}

/^$/ {
    pending = fresh ? "" : ".PP"
    next
}

{
    fresh = 0
    previous = line
    line = $0
}

/^[A-Z][^.]*:$/ {
    title = substr($0, 1, length($0) - 1)
    begin(details ? ".PP\n.I " title : ".SH " toupper(title))
    next
}

# A row of a table: an option with its value, or whatever stands before two spaces.
match($0, /^  --[a-z-]+(, --[a-z-]+)*( [A-Z][A-Z:=]+)?( +|$)/) || match($0, /^  [^ ]+( [^ ]+)*  +/) {
    term = substr($0, 3, RLENGTH - 2)
    meaning = substr($0, RLENGTH + 1)
    sub(/ +$/, "", term)
    sub(/  +/, ": ", meaning)
    begin(".TP\n.B " escaped(term))
    print escaped(meaning)
    next
}

/^  / {
    begin(previous ~ /^  / ? "" : ".PP")
    print ".EX\n" escaped($0) "\n.EE"
    next
}

{
    begin(pending)
    print escaped($0)
}
