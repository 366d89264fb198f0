set -e
"${TOOLS}yosys" -q -p 'synth_ecp5 -top top -json top.json' top.v console.v rgb-to-composite.v dac-noise-shaper.v
"${TOOLS}nextpnr-ecp5" -q --25k --package CABGA381 --speed 6 --json top.json --lpf pins.lpf --textcfg top.config
"${TOOLS}ecppack" --compress top.config top.bit
