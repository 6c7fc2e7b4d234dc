"""The running server: the request pipeline, uvicorn, the console and webhook delivery."""
