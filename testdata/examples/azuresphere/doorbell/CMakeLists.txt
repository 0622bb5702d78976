cmake_minimum_required(VERSION 3.20)
project(Doorbell C)

add_executable(${PROJECT_NAME} main.c)
target_link_libraries(${PROJECT_NAME} applibs gcc_s c)

azsphere_target_hardware_definition(${PROJECT_NAME} TARGET_DIRECTORY "../hardware" TARGET_DEFINITION "doorbell.json")
azsphere_target_add_image_package(${PROJECT_NAME})
