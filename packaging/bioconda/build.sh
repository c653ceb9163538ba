#!/usr/bin/env bash
set -euxo pipefail

MATURIN_PEP517_ARGS="--locked --profile dist" "$PYTHON" -m pip install --no-deps --no-build-isolation .

share=$PREFIX/share
mkdir -p "$share"/{man/man1,bash-completion/completions,zsh/site-functions,fish/vendor_completions.d}
cp man/palfind.1 "$share/man/man1/"
"$PREFIX/bin/palfind" --generate bash >"$share/bash-completion/completions/palfind"
"$PREFIX/bin/palfind" --generate zsh >"$share/zsh/site-functions/_palfind"
"$PREFIX/bin/palfind" --generate fish >"$share/fish/vendor_completions.d/palfind.fish"
