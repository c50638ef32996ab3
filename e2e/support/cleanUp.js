const { removeProjects } = require('./project');

afterAll(removeProjects);
