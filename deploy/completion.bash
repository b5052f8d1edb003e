# shellcheck shell=bash
# Bash completion for mashzal, mashzald and mashzal-view. Every word comes from the program's own help.

# The first word of each row in the table under a heading.
_mashzal_rows() {
    sed -n "/^$1/,/^\$/s/^  \([a-z][a-z0-9-]*\).*/\1/p"
}

# _mashzal_words PROGRAM WORD PREVIOUS: what may stand in place of WORD. Nothing means a file's name.
_mashzal_words() {
    local program=$1 word=$2 previous=$3 help commands command='' usage='' typed
    help=$("$program" --help) || return
    commands=$(_mashzal_rows Commands <<<"$help")
    for typed in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        if grep -qxF -e "${typed:-?}" <<<"$commands"; then
            command=$typed
            usage=$("$program" help "$command")
            help+=$'\n'$usage
            break
        fi
    done

    if [[ $previous == --limit ]]; then
        _mashzal_rows Limits <<<"$help" | sed 's/$/=/'
    elif [[ $previous == --* && $help == *"  $previous "[A-Z][A-Z]* ]]; then
        return
    elif [[ $word == -* ]]; then
        grep -oE -e '^  --[a-z-]+(, --[a-z-]+)*' <<<"$help" | tr -d ,
    elif [[ -z $command || $previous == help ]]; then
        echo "$commands"
    elif [[ $previous == "$command" ]]; then
        read -r _ _ _ usage _ <<<"$usage"
        case $usage in
        *MACHINE*) MASHZAL_SERVER='' MASHZAL_TOKEN='' "$program" machines | grep -oE '^[a-z][^ ]*' ;;
        *'|'*) echo "${usage//[][|]/ }" ;;
        esac
    fi
}

_mashzal() {
    mapfile -t COMPREPLY < <(compgen -W "$(_mashzal_words "${1/#\~/$HOME}" "$2" "$3" 2>/dev/null)" -- "$2")
    [[ ${COMPREPLY[0]-} != *= ]] || compopt -o nospace 2>/dev/null
}

complete -o default -F _mashzal mashzal mashzald mashzal-view
