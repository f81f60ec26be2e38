from trussform_service.cli import main

main()
