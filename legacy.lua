#!/usr/bin/env moonmill
return "café"
