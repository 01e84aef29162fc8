# What `cmake --install` copies, and the two Debian packages that CPack makes of it. The programs find each other and
# their files by relative paths, so the tree works wherever it lies.

set(here ${CMAKE_CURRENT_LIST_DIR})

install(TARGETS bumpless-boot bumpless-runtime DESTINATION bin COMPONENT controller)
install(FILES ${here}/man/bumpless-boot.1 ${here}/man/bumpless-runtime.1 DESTINATION share/man/man1 COMPONENT controller)
install(FILES ${here}/bumpless.sysusers RENAME bumpless.conf DESTINATION lib/sysusers.d COMPONENT controller)
# The unit names the program by its full path, which is known only now.
install(CODE "configure_file(\"${here}/bumpless-controller.service.in\" \"${PROJECT_BINARY_DIR}/bumpless-controller.service\")"
        COMPONENT controller)
install(FILES ${PROJECT_BINARY_DIR}/bumpless-controller.service DESTINATION lib/systemd/system COMPONENT controller)

install(TARGETS bumpless bumpless-studio bumpless-plant DESTINATION bin COMPONENT workstation)
install(FILES ${here}/man/bumpless-studio.1 ${here}/man/bumpless-plant.1 ${PROJECT_BINARY_DIR}/app/cli/bumpless.1
        DESTINATION share/man/man1 COMPONENT workstation)
install(FILES ${PROJECT_BINARY_DIR}/app/cli/bumpless.bash RENAME bumpless DESTINATION share/bash-completion/completions
        COMPONENT workstation)
install(FILES ${here}/bumpless-studio.desktop DESTINATION share/applications COMPONENT workstation)
install(FILES ${here}/bumpless.svg DESTINATION share/icons/hicolor/scalable/apps COMPONENT workstation)
install(DIRECTORY resources/examples DESTINATION share/bumpless COMPONENT workstation
        PATTERN CMakeLists.txt EXCLUDE PATTERN examples.* EXCLUDE PATTERN terminal-demo EXCLUDE)
install(PROGRAMS resources/examples/terminal-demo DESTINATION share/bumpless/examples COMPONENT workstation)
install(FILES resources/schema/project.schema.json DESTINATION share/bumpless/schema COMPONENT workstation)
# The firmware and the guest image, where they have been built.
install(DIRECTORY ${PROJECT_BINARY_DIR}/share/bumpless DESTINATION share COMPONENT workstation OPTIONAL)
install(DIRECTORY docs DESTINATION share/doc/bumpless-workstation COMPONENT workstation)
install(FILES README.md LICENSE DESTINATION share/doc/bumpless-workstation COMPONENT workstation)
foreach(part controller workstation)
    install(FILES ${here}/copyright DESTINATION share/doc/bumpless-${part} COMPONENT ${part})
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME bumpless)
set(CPACK_PACKAGE_CONTACT "The Bumpless project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "IEC 61131-3 control with bumpless failover, online change and upgrade")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_CONTROLLER_DESCRIPTION "The controller: its boot program, its runtime and a systemd unit.")
set(CPACK_DEBIAN_CONTROLLER_PACKAGE_CONTROL_EXTRA ${here}/postinst)
set(CPACK_DEBIAN_WORKSTATION_DESCRIPTION "The workstation and the command line, with examples and a simulated plant.")
set(CPACK_DEBIAN_WORKSTATION_PACKAGE_DEPENDS
    "bumpless-controller (= ${PROJECT_VERSION}), qt6-qpa-plugins, fonts-dejavu-core, fonts-inter")
set(CPACK_DEBIAN_WORKSTATION_PACKAGE_SUGGESTS "bash-completion, qemu-system-arm, qemu-system-x86")
include(CPack)
