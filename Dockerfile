FROM python:3.12-slim AS build
RUN python -m venv /opt/trussform
COPY . /source
RUN /opt/trussform/bin/pip install --no-cache-dir /source

FROM python:3.12-slim
RUN useradd --uid 10001 --create-home trussform
COPY --from=build /opt/trussform /opt/trussform
ENV PATH=/opt/trussform/bin:$PATH PYTHONUNBUFFERED=1
USER 10001
WORKDIR /home/trussform
EXPOSE 8750 5555
CMD ["trussform", "serve", "--host", "0.0.0.0"]
