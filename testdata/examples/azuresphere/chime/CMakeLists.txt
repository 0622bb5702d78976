cmake_minimum_required(VERSION 3.20)
project(Chime C)

add_executable(${PROJECT_NAME} main.c)
azsphere_target_add_image_package(${PROJECT_NAME})
