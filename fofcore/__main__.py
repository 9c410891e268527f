from fofcore.cli import main

main(prog_name="fofcore")
