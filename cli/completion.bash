# shellcheck shell=bash
# Completion for insdel. It reads commands and options from --help, so it cannot fall behind.

_insdel() {
    local current=$2 previous=$3 words=
    if ((COMP_CWORD == 1)); then
        words="--help --version $("$1" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')"
    elif [[ $previous == --algorithm ]]; then
        words="auto cubic linear"
    elif [[ $previous == --print ]]; then
        words="message codeword positions"
    elif [[ $previous == --bits || $previous == --bit-slips ]]; then
        words="msb lsb"
    elif [[ $current == -* ]]; then
        words=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null |
            sed -n '/^Options:/,/^$/s/^  \(-., \)\{0,1\}\(-[-a-z]*\).*/\2/p')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _insdel insdel
