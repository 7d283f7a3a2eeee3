from ionflow.cli import main

main(prog_name="ionflow")
