name: legacylock
version: ${VERSION}
arch: ${ARCH}
section: database
priority: optional
maintainer: The legacylock project
description: |-
  KSAM, CICS, IDMS, CODASYL and DL/I locking for migrated COBOL
  A library that gives programs moved to GnuCOBOL their old locking calls,
  with its C header, its copybooks and the operator's tool.
depends:
  - libc6 (>= ${GLIBC})
suggests:
  - gnucobol
  - graphviz
contents:
  - src: ${STAGE}/usr
    dst: /usr
    type: tree
    expand: true
deb:
  triggers:
    activate_noawait:
      - ldconfig
