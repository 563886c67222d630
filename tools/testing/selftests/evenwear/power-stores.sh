#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The stores that the kernel keeps: their writes, torn writes and lost positions.
#
# vm: stock --quick --share --board sim-tcon --overlay overlays/power-long-turns.dts
# vm: stock,debug --quick --share --board sim-tcon-spi --overlay overlays/power-store-nvmem.dts

. "$(dirname "$0")/lib/ktap.sh"
. "$(dirname "$0")/lib/sim.sh"
need_sim_tcon

store=$(<"$panel/pulldown/store")
count=$(<"$panel/pulldown/count")
turn=$(<"$panel/pulldown/frames_per_turn")
eeprom=(/sys/bus/i2c/devices/*-0050/eeprom)
record_bytes=12

expect_stored() {
	unbind_panel
	bind_panel
	expect_eq "the stored position" "$(<"$panel/pulldown/position")" "$1"
}

kept_across_unbind() {
	begin resume
	light && advance $((count * turn + 1)) && blank
	expect_stored 1
	echo 0 >"$panel/pulldown/position"
	expect_stored 0
	expect_dark
}

controller_writes() {
	local before

	begin resume
	before=$(<"$sim/store_writes")
	for _ in {1..20}; do
		light && advance 7 && blank
	done
	expect_eq "the writes of 20 power cycles" $(($(<"$sim/store_writes") - before)) 40
}

eeprom_writes() {
	local before page writes

	begin resume
	mapfile -t before < <(cut -d' ' -f2 "$sim/eeprom_writes")
	power-cycle 200 >/dev/null || fail "power-cycle failed"
	expect_eq "the pages in use" "$(wc -l <"$sim/eeprom_writes")" 8
	while read -r page writes; do
		expect_range "the writes to page $page" $((writes - ${before[page]:-0})) 1 $((2 * 200 / 8))
	done <"$sim/eeprom_writes"
}

torn_writes() {
	local bytes

	begin resume
	for ((bytes = 0; bytes <= record_bytes; bytes++)); do
		echo 0 >"$panel/pulldown/position"
		echo "$bytes" >"$sim/eeprom_tear"
		echo 1 >"$panel/pulldown/position"
		expect_stored $((bytes == record_bytes))
	done
}

fill_eeprom() {
	head -c 256 /dev/zero | tr '\0' "$1" >"${eeprom[0]}"
}

# A record as version 1 wrote it: serial 0x1234, position 1.
version_1_is_read() {
	begin resume
	fill_eeprom '\377'
	printf 'P\x01\x34\x12\x01\x00\x00\x00\x27\xc1\x04\xab' >"${eeprom[0]}"
	expect_stored 1
}

lost_position() {
	local position seen=()

	begin resume
	if [[ $store == nvmem ]]; then fill_eeprom x; else echo 1 >"$sim/damage_store"; fi
	# With two turns, the chance of always the same one is 2 in a million.
	for _ in {1..20}; do
		unbind_panel
		bind_panel
		position=$(<"$panel/pulldown/position")
		expect_eq "the frame of the turn" $((position % turn)) 0
		seen[position]=1
		((${#seen[@]} < 2)) || break
	done
	expect_range "the number of different starts" "${#seen[@]}" 2 "$count"
	expect_match "the log" "$(driver_log)" "the stored position is lost"
}

# The controller gets no chance to store, as when the plug is pulled.
cut_leaves_a_random_turn() {
	local seen=()

	for _ in {1..20}; do
		begin resume
		light && advance 1
		echo 1 >"$sim/silent"
		unbind_panel
		echo 0 >"$sim/silent"
		bind_panel
		seen[$(<"$panel/pulldown/position")]=1
		((${#seen[@]} < 2)) || break
	done
	expect_range "the number of different starts" "${#seen[@]}" 2 "$count"
}

ktap_case "the $store store keeps the position across an unbind" kept_across_unbind
if [[ $store == nvmem ]]; then
	ktap_case "at most two writes a power cycle, spread over the pages" eeprom_writes
	ktap_case "a write torn at any byte gives the old position or the new" torn_writes
	ktap_case "a version 1 record is read" version_1_is_read
else
	ktap_case "two writes a power cycle" controller_writes
fi
ktap_case "a damaged store starts at a random turn" lost_position
ktap_case "so does a panel that was cut off while lit" cut_leaves_a_random_turn
ktap_done
