const { pack } = require('./tarball');

module.exports = () => void pack();
