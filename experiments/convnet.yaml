# A small convolutional network beside the features. The target is convnet.
# It needs PyTorch: see docs/models.md.
experiments:
  convnet:
    title: A small convolutional network against three features
    splits: 10
    models:
      convnet: {estimator: "examples/convnet.py:ConvNet", rate_hz: 64, runtime: 15}
