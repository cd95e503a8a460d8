# Bash completion. The words come from the program's own help, so they cannot go out of date.
# shellcheck shell=bash

_ionlines() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} choices=
    local command=("${COMP_WORDS[0]}")
    if ((COMP_CWORD > 1)); then
        command+=("${COMP_WORDS[1]}")
    fi
    if [[ $before == --format ]]; then
        choices='table jsonl csv none'
    elif [[ $word == -* ]]; then
        if ((COMP_CWORD > 2)) && [[ ${COMP_WORDS[1]} == device || ${COMP_WORDS[1]} == journal ]]; then
            command+=("${COMP_WORDS[2]}")
        fi
        choices=$("${command[@]}" --help 2>/dev/null | grep -oE -- '--[a-z][a-z-]+' | sort -u)
    elif ((COMP_CWORD == 1)) || [[ $COMP_CWORD == 2 && ($before == device || $before == journal) ]]; then
        choices=$("${command[@]}" --help 2>/dev/null | sed -nE '/^Commands:/,$s/^  ([a-z]+) .*/\1/p')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _ionlines ionlines
