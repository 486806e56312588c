with checked():
    THIS_RUN = Run(workflow, SETTINGS)


onstart:
    THIS_RUN.start()


onsuccess:
    THIS_RUN.succeed()
